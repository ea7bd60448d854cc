"""Starts, watches and stops the processes that make up the service."""

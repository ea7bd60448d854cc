"""The processes that compute jobs and keep the queue sound."""

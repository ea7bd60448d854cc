"""What the API and the workers share. Only `jobs` and `settings` touch the outside world."""

"""From a config to jobs, worker processes and stored records."""

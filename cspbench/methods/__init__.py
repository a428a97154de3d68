"""The ways to solve an instance, and the checked run of one."""

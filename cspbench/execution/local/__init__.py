"""One run in a process of its own. A `slot` keeps a warm `fork_server`, which forks a `child` for
each job and holds it to its limits with a `watchdog`. A child that owes a certificate is stopped by
an `interruption` instead of being killed, and `pauses` tells whether it had its time. Any
`strays` that it leaves are ended.
"""

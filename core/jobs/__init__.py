"""Jobs in SQL, which is their only record, and the queue that says when to look.

Every change of state is one transaction: a conditional UPDATE of the job, which also locks it, then its
shards, then an event. Keeping to that order is what rules out deadlocks and double endings.
"""

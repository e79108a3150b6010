"""A compiled search that places requests on listed routes: with backups, around lightpaths in service, and short.

``search`` drives it on a ``schedule``, from a ``first_plan``, and is the place to start. ``candidates`` lists each
pair's ways, ``cells`` records who holds which channel, and ``moves`` is the kernel, which costs ``blocks`` of slots.
"""

"""A compiled search that places requests on listed routes: with backups, around lightpaths in service, and short.

``search`` is the place to start. It goes from a ``first_plan`` through ``episodes`` on a ``schedule``, and for the most
traffic makes a ``selection`` of the requests. Each episode has a ``partial_plan``, in which ``candidates`` lists each
pair's ways and ``cells`` records who holds which channel.

``moves`` is the kernel. It changes a ``state`` by finding a request's ``cheapest_way``, with the costs of ``blocks`` on
a flexible grid.
"""

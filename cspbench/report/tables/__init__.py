"""Tables that know no format. The `layout` of a `table` sets each method's `figures` in `cells`,
on `lines` of one instance or of a random family, and adds the `notes`. A user may make a `choice`.
"""

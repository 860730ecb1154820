-- A deletion is now sent only with the flag NODE_DELETION_ASKED. Format 1 had no such flag: there,
-- a node that had left the view and was still on the source had been deleted by the user.
UPDATE nodes SET flags = flags | 64 WHERE parent IS NULL AND is_on_source;

-- From this format on, a negative `problem` is an errno of the local disk.

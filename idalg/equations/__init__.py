"""From text or another system's objects to one linear problem without a ring, and from that to a ring."""

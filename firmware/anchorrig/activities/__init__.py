"""What the rig can be doing. A flow is a generator that yields activities and is sent each one's answer."""

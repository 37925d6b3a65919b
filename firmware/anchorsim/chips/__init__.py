"""The rig's chips as their pins and registers show them, with the ways they fail."""

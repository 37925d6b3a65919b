"""The browser view and its sources."""

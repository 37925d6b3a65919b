"""The one table reader: from the bytes of any ordinary file to columns with names, units and values."""

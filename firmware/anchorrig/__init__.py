"""The instrument: drivers, activities, screens, storage and the USB link."""

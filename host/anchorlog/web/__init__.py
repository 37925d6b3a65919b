"""The job in a browser: a face on the workflows, which holds no rule and works out no figure."""

"""From the tables of a file to a study, one table at a time."""

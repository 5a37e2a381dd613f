"""Whether one cause of many wrong numbers is found, and none where there is none."""

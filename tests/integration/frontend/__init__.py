"""What the front end accepts and refuses, where one source file cannot show it."""

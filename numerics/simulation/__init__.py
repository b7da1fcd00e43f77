"""Running any model's simulator in chunks, and counting or saving what it yields."""

"""The manual's pictures, each as a function that returns a figure."""

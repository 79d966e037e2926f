"""The one way in and out: knowing a file by its content, unpacking it, and writing whole or not at all."""

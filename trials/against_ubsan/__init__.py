"""Random faulty operations, on which obcheck must report whatever UBSan does."""

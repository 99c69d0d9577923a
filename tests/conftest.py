import os

# On a busy machine OpenBLAS's threads wait on each other, and small products take far longer.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

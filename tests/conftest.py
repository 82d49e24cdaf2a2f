import os

os.environ.setdefault("OMP_NUM_THREADS", "1")  # as the command does; must precede numpy's import
os.environ.setdefault("WELLCALC_CORES", "1")  # the tests already run side by side

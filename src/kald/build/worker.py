"""One process of a `ProcessPool`. It takes batches on standard input, and exits when that closes."""

import gc
import os
import pickle
import signal
import sys
import traceback


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    batches, results = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    gc.disable()
    try:
        while True:
            work, build_config, batch = pickle.load(batches)
            try:
                result = work(build_config, batch)
            except Exception as error:
                error.add_note(traceback.format_exc())
                result = error
            results.write(pickle.dumps(result))
            results.flush()
            del batch, result
            gc.collect(0)  # only now, when little of the batch is left to look through
    except (EOFError, OSError, pickle.UnpicklingError):
        os._exit(0)


if __name__ == "__main__":
    main()

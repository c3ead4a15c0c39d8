"""The child process that runs one variant after another."""

from __future__ import annotations

import os
import pickle
import re
import signal
import sys
import threading
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import psutil

from cases.casefile.reading.inputs import input_hash
from cases.context import Context
from cases.errors import InputError, NotchwiseError
from cases.loader import load_case
from cases.run import run_case
from notchwise.sweeps.jobs import Job
from notchwise.sweeps.results import Failure, Figures, figures_of
from notchwise.sweeps.worker import GREETING


def serve(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(psutil.Process(parent),), daemon=True).start()
    # Whatever a library prints must not get between the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    replies.write(GREETING)
    with suppress(EOFError):
        while True:
            pickle.dump(_run(*pickle.load(sys.stdin.buffer)), replies)
            replies.flush()


def _run(job: Job, folder: Path) -> Figures | Failure:
    try:
        loaded = replace(load_case(job.data, folder=folder), origin=job.origin)
        if input_hash(loaded.case) != job.input_hash:
            return Failure(
                "the worker reads other inputs than were sent; leave the files unchanged while a "
                "sweep starts, and install the same version of Notchwise everywhere"
            )
        context = Context(keep_fields=False)
        return figures_of(run_case(loaded, context).summary)
    except NotchwiseError as error:
        message = re.sub(re.escape(str(folder)) + r".\w+.", "", str(error))
        return Failure(message, bad_input=isinstance(error, InputError))
    except Exception as error:  # One variant's fault must not end the others.
        return Failure(f"unexpected {type(error).__name__}: {error}")


def _end_with(parent: psutil.Process) -> None:
    with suppress(psutil.Error):
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(1)
    os._exit(1)

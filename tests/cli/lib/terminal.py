"""terminal.py COMMAND...: runs the command on a pseudo-terminal, and exits with its status.

Each line of standard input is `type KEYS`, with Python's escapes; `interrupt SECONDS`, for Ctrl-C
after that long; or `see TEXT`, which waits until the command writes that text. Its output is
copied to standard output.
"""
import os
import pty
import select
import signal
import sys
import termios
import time

PATIENCE = 60


def read(terminal):
    """What the command writes next; nothing if it has ended or stays silent."""
    try:
        data = os.read(terminal, 65536) if select.select([terminal], [], [], PATIENCE)[0] else b""
    except OSError:
        return b""
    sys.stdout.buffer.write(data)
    return data


def await_editor(terminal):
    """A prompt is written just before the terminal stops editing lines itself, and eating keys."""
    for _ in range(100 * PATIENCE):
        if not termios.tcgetattr(terminal)[3] & termios.ICANON:
            return
        time.sleep(0.01)


def main():
    script = sys.stdin.buffer.read().splitlines()
    child, terminal = pty.fork()
    if not child:
        os.execvp(sys.argv[1], sys.argv[1:])
    unseen = b""
    for line in script:
        verb, text = line.split(b" ", 1)
        if verb == b"interrupt":
            time.sleep(float(text))
            os.write(terminal, b"\x03")
        elif verb == b"type":
            await_editor(terminal)
            os.write(terminal, text.decode("unicode_escape").encode("latin-1"))
        while verb == b"see" and text not in unseen:
            data = read(terminal)
            if not data:
                os.kill(child, signal.SIGKILL)
                sys.exit(f"never saw {text.decode()}")
            unseen += data
        unseen = unseen.split(text, 1)[1] if verb == b"see" else unseen
    while read(terminal):
        pass
    sys.exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))


main()

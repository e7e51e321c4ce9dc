from concurrent.futures import ThreadPoolExecutor
from threading import Barrier


def at_once(work, count=12):
    """Give each thread its number, and start them all together."""
    start = Barrier(count)

    def run(number):
        start.wait()
        return work(number)

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(run, range(count)))

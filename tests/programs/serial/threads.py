"""Threads that race for a counter and a queue, under the interpreter's own lock."""
import queue
import threading
import time

total = 0
order = []
results = queue.Queue()


def work(name):
    global total
    for step in range(40):
        seen = total
        if step % 8 == 0:
            time.sleep(0.001)
        total = seen + 1
        order.append(name)
    results.put(name)


threads = [threading.Thread(target=work, args=(name,)) for name in "abc"]
for thread in threads:
    thread.start()
finished = "".join(results.get(timeout=None) for _ in threads)
for thread in threads:
    thread.join()
print(total, finished, "".join(order))

import resource
import sys


def depth(n: int) -> int:
    return depth(n - 1) + 1 if n else 0


action, number = input().split()
n = int(number)
if action == "crash":
    raise ValueError(action)
if action == "keep":
    kept = [bytearray(b"x") * (1 << 20) for _ in range(n)]
if action == "garbage":
    ring = [[0]] * 256
    for i in range(n * 16):
        ring[i % 256] = [i] * 8192
if action == "huge":
    kept = [bytearray(n << 30)]
if action == "recurse":
    # The usual preamble of a recursive solution.
    resource.setrlimit(resource.RLIMIT_STACK, (1 << 29, resource.RLIM_INFINITY))
    sys.setrecursionlimit(10**9)
    n = depth(n)
print(n)

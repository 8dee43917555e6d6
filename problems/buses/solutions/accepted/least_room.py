"""O(N²): with the buses laid end to end, the least room that each count of people uses up."""


def main() -> None:
    buses, capacity, people = int(input()), int(input()), int(input())
    too_much = buses * capacity + 1
    least = [0] + [too_much] * people
    for seen, size in enumerate(map(int, input().split())):
        for count in range(seen, -1, -1):
            room_left = -least[count] % capacity
            wasted = room_left if size > room_left else 0
            least[count + 1] = min(least[count + 1], least[count] + wasted + size)
    print(sum(used < too_much for used in least) - 1)


main()

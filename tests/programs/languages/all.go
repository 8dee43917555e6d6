package main

import "fmt"

var ring [][]byte

func depth(n int) int {
	if n == 0 {
		return 0
	}
	return depth(n-1) + 1
}

func fill(mib, keptCount int) {
	ring = make([][]byte, keptCount)
	for i := 0; i < mib*16; i++ {
		block := make([]byte, 1<<16)
		for at := 0; at < len(block); at += 4096 {
			block[at] = 1
		}
		ring[i%keptCount] = block
	}
}

func main() {
	var action string
	var n int
	fmt.Scan(&action, &n)
	switch action {
	case "crash":
		panic(action)
	case "keep":
		fill(n, n*16)
	case "garbage":
		fill(n, 256)
	case "huge":
		ring = [][]byte{make([]byte, n<<30)}
	case "recurse":
		n = depth(n)
	}
	fmt.Println(n)
}

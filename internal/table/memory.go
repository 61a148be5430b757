package table

import "runtime/debug"

// large is the count of numbers from which it pays to talk to the system about them.
const large = 1 << 20

// Release hands back to the system at once the memory of that many numbers, now
// unused, if they are enough to matter. The collector would wait for the heap to double.
func Release(cells int) {
	if cells > large {
		debug.FreeOSMemory()
	}
}

// WillFill says that all of a new slice is about to be written. Faulting it in by
// small pages takes about as long as parsing its numbers.
func WillFill(block []float64) {
	if len(block) > large {
		useHugePages(block)
	}
}

// Pendulum solves θ″ = −sin θ from rest at θ = 1 by the leapfrog method, and prints the state at t = 6.
package main

import (
	"flag"
	"fmt"
	"math"
)

func main() {
	const duration = 6
	dt := flag.Float64("dt", 0.1, "time step, which should divide the duration")
	flag.Parse()
	angle, velocity := 1.0, 0.0
	for range int(math.Round(duration / *dt)) {
		velocity -= *dt / 2 * math.Sin(angle)
		angle += *dt * velocity
		velocity -= *dt / 2 * math.Sin(angle)
	}
	fmt.Printf("angle=%.17g velocity=%.17g\n", angle, velocity)
}

// Romberg prints the trapezoid rule's value, with n intervals, for ln 2 = ∫₀¹ dx/(1+x).
// Extrapolating it over n, n/2, n/4, … is Romberg's method.
package main

import (
	"flag"
	"fmt"
)

func f(x float64) float64 { return 1 / (1 + x) }

func main() {
	n := flag.Int("n", 1, "number of intervals")
	flag.Parse()
	sum := (f(0) + f(1)) / 2
	for i := 1; i < *n; i++ {
		sum += f(float64(i) / float64(*n))
	}
	fmt.Printf("ln2=%.17g\n", sum/float64(*n))
}

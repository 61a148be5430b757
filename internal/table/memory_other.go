//go:build !linux

package table

func useHugePages([]float64) {}

package kernel

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// avo allocates from 32 vector registers whatever the instruction set, and a
// machine with AVX-512 runs the result happily. One without it would not.
func TestAVX2KernelsUseOnlyAVX2Registers(t *testing.T) {
	source, err := os.ReadFile("vector_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	beyond := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`)
	checked := 0
	for function := range strings.SplitSeq(string(source), "\nTEXT ") {
		if name, _, _ := strings.Cut(function, "("); strings.HasSuffix(name, "AVX2") {
			checked++
			if register := beyond.FindString(function); register != "" {
				t.Errorf("%s uses %s", name, register)
			}
		}
	}
	if checked == 0 {
		t.Fatal("found no AVX2 function")
	}
}

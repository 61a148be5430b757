package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/richardson/richardson/internal/numerics/kernel"
)

// version has what a bug report needs, on a line each.
func version() string {
	release := "unknown"
	if info, ok := debug.ReadBuildInfo(); ok {
		release = info.Main.Version
	}
	return fmt.Sprintf("%s\n%s %s/%s, %s kernels", release, runtime.Version(), runtime.GOOS, runtime.GOARCH, kernel.Name())
}

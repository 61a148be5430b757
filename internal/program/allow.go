package program

import (
	"crypto/sha256"
	"fmt"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// Name returns the one spelling of a program: "python3" for one on the PATH,
// "/opt/solver" for one installed there, "./solver" for one that travels.
func Name(program string) string {
	if travels(program) {
		return "./" + path.Clean(filepath.ToSlash(program))
	}
	if filepath.IsAbs(program) {
		return filepath.Clean(program)
	}
	return program
}

// travels reports whether a program is named by a relative path, and so is one of
// the run's files.
func travels(program string) bool {
	return !filepath.IsAbs(program) && strings.Contains(filepath.ToSlash(program), "/")
}

// AllowList is what a worker may run. An entry is a program's Name, or
// "sha256:HEX" for a travelling program of exactly that content. A travelling
// program's name allows whatever is sent under it, as an interpreter's does.
type AllowList []string

// Allows reports whether the program, sent with these files, may run. An
// installed program matches by its name or by its path on this machine.
func (l AllowList) Allows(program string, files []File) bool {
	names := []string{Name(program)}
	if travels(program) {
		if i := slices.IndexFunc(files, func(f File) bool { return "./"+f.Name == names[0] }); i >= 0 {
			names = append(names, fmt.Sprintf("sha256:%x", sha256.Sum256(files[i].Content)))
		}
	} else if found, err := exec.LookPath(program); err == nil {
		names = append(names, found)
	}
	return slices.ContainsFunc(l, func(entry string) bool {
		if slices.Contains(names, Name(entry)) {
			return true
		}
		found, err := exec.LookPath(entry)
		return err == nil && filepath.IsAbs(found) && slices.Contains(names, found)
	})
}

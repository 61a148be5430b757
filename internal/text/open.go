// Package text reads files as people save them: compressed or not, in UTF-8,
// UTF-16 or Windows-1252, with any line ending.
package text

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/richardson/richardson/internal/invalid"
)

// File is an open file, decompressed if it was gzipped.
type File struct {
	*bufio.Reader
	io.Closer
}

// Open opens path. Its errors name the file and a remedy.
func Open(path string) (*File, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: no such file;%s check the path", path, invalid.Suggest(filepath.Base(path), neighbours(path)))
	}
	if err != nil {
		return nil, err
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, errors.Join(fmt.Errorf("%s is a folder; name a file in it", path), file.Close())
	}
	const bufferSize = 64 << 10
	reader := bufio.NewReaderSize(file, bufferSize)
	if HasPrefix(reader, "\x1f\x8b") {
		unzipped, err := gzip.NewReader(reader)
		if err != nil {
			return nil, errors.Join(fmt.Errorf("%s: damaged gzip file; make it again: %w", path, err), file.Close())
		}
		reader = bufio.NewReaderSize(unzipped, bufferSize)
	}
	return &File{Reader: reader, Closer: file}, nil
}

// HasPrefix reports whether r's next bytes are prefix, without consuming them.
func HasPrefix(r *bufio.Reader, prefix string) bool {
	head, _ := r.Peek(len(prefix))
	return bytes.HasPrefix(head, []byte(prefix))
}

func neighbours(path string) []string {
	entries, _ := os.ReadDir(filepath.Dir(path))
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return names
}

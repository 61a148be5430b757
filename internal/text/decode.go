package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var binaryFormats = []struct{ magic, name string }{
	{"PK\x03\x04", "a zip archive (.xlsx, .ods, .npz)"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook"},
	{"PAR1\x15", "a Parquet file"},
	{"\x89HDF", "an HDF5 file"},
	{"\xfd7zXZ", "an xz archive"},
	{"BZh91AY", "a bzip2 archive"},
	{"\x28\xb5\x2f\xfd", "a zstd archive"},
}

// unicodeReader undoes UTF-16 and UTF-32, and refuses what is not text at all.
func unicodeReader(r *bufio.Reader) (io.Reader, error) {
	for _, format := range binaryFormats {
		if HasPrefix(r, format.magic) {
			return nil, fmt.Errorf("this is %s; unpack it, or save it as CSV", format.name)
		}
	}
	head, _ := r.Peek(512)
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	var wide encoding.Encoding
	switch {
	case HasPrefix(r, "\xff\xfe\x00\x00"), HasPrefix(r, "\x00\x00\xfe\xff"):
		wide = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case HasPrefix(r, "\xff\xfe"), HasPrefix(r, "\xfe\xff"), zeros[1] > len(head)/4 && zeros[0] == 0:
		wide = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeros[0] > len(head)/4 && zeros[1] == 0:
		wide = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case zeros[0]+zeros[1] > 0:
		return nil, errors.New("this is not a text file; save it as CSV, LIBSVM or .npy")
	default:
		return r, nil
	}
	return wide.NewDecoder().Reader(r), nil
}

// newlines turns CR LF and a lone CR into LF.
type newlines struct {
	from    io.Reader
	afterCR bool
}

func (n *newlines) Read(p []byte) (int, error) {
	count, err := n.from.Read(p)
	if !n.afterCR && bytes.IndexByte(p[:count], '\r') < 0 {
		return count, err
	}
	kept := 0
	for _, b := range p[:count] {
		skip := n.afterCR && b == '\n'
		if n.afterCR = b == '\r'; n.afterCR {
			b = '\n'
		}
		if !skip {
			p[kept] = b
			kept++
		}
	}
	return kept, err
}

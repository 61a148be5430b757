package table

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
)

// NPYMagic starts every .npy file.
const NPYMagic = "\x93NUMPY"

var (
	npyType  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)(f[248]|[iu][1248]|b1)['"]`)
	npyOrder = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(\s*(\d{1,10})L?\s*,\s*(\d{1,10})L?\s*,?\s*\)`)
)

type npyHeader struct {
	rows, cols int
	byColumn   bool
	bigEndian  bool
	class      byte // f, i, u or b
	size       int
}

// readNPYHeader does not use npyio, whose reader panics on a damaged header,
// allocates what it claims, and lacks version 3 and float16.
func readNPYHeader(r *bufio.Reader) (npyHeader, error) {
	prefix, _ := r.Peek(12)
	if len(prefix) < 12 || prefix[6] < 1 || prefix[6] > 3 {
		return npyHeader{}, errors.New("not a .npy file of version 1 to 3; save it again with numpy.save")
	}
	start, length := 10, int(binary.LittleEndian.Uint16(prefix[8:]))
	if prefix[6] > 1 {
		start, length = 12, int(min(binary.LittleEndian.Uint32(prefix[8:]), 1<<20))
	}
	raw := make([]byte, start+length)
	if _, err := io.ReadFull(r, raw); err != nil {
		return npyHeader{}, fmt.Errorf("the .npy header is cut short; save the file again: %w", err)
	}
	kind, order, shape := npyType.FindSubmatch(raw), npyOrder.FindSubmatch(raw), npyShape.FindSubmatch(raw)
	if kind == nil || order == nil {
		return npyHeader{}, errors.New("the array does not hold plain real numbers; save array.astype(float)")
	}
	if shape == nil {
		return npyHeader{}, errors.New("the array does not have two dimensions; save numpy.c_[features, target]")
	}
	h := npyHeader{byColumn: order[1][0] == 'T', bigEndian: string(kind[1]) == ">", class: kind[2][0], size: int(kind[2][1] - '0')}
	var rowsErr, colsErr error
	h.rows, rowsErr = strconv.Atoi(string(shape[1]))
	h.cols, colsErr = strconv.Atoi(string(shape[2]))
	if h.rows == 0 || h.cols == 0 {
		return h, errors.New("the array is empty; check how it was saved")
	}
	return h, errors.Join(rowsErr, colsErr, checkSize(h.rows, h.cols))
}

// ReadNPY reads a NumPy matrix of any real type, order and byte order.
func ReadNPY(ctx context.Context, r *bufio.Reader) (*Table, error) {
	h, err := readNPYHeader(r)
	if err != nil {
		return nil, err
	}
	t := &Table{Columns: newColumns(h.cols), Rows: h.rows, Notes: []string{"Read as a NumPy array."}}
	chunk := make([]byte, 8192*h.size)
	row, col := 0, 0
	for left := h.rows * h.cols; left > 0; left -= 8192 {
		chunk = chunk[:min(left, 8192)*h.size]
		if _, err := io.ReadFull(r, chunk); err != nil {
			return nil, fmt.Errorf("the file ends before its %d×%d numbers do; save it again: %w", h.rows, h.cols, err)
		}
		for i := 0; i < len(chunk); i += h.size {
			t.Columns[col].addNumber(h.decode(chunk[i:i+h.size]), row+1)
			if h.byColumn {
				if row++; row == h.rows {
					row, col = 0, col+1
				}
			} else if col++; col == h.cols {
				row, col = row+1, 0
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func (h npyHeader) decode(b []byte) float64 {
	var bits uint64
	if len(b) == 8 && !h.bigEndian {
		bits = binary.LittleEndian.Uint64(b)
	} else {
		for i := range b {
			if !h.bigEndian {
				i = len(b) - 1 - i
			}
			bits = bits<<8 | uint64(b[i])
		}
	}
	switch {
	case h.class == 'i':
		unused := 64 - 8*h.size
		return float64(int64(bits<<unused) >> unused)
	case h.class != 'f':
		return float64(bits)
	case h.size == 8:
		return math.Float64frombits(bits)
	case h.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return float16(bits)
}

func float16(bits uint64) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}

package tasks

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/nats-io/nats.go/jetstream"
)

// A blob is named by its hash and stored in parts, because one large object
// overruns the server's queue. Its last part bears its name and counts the
// others, so a blob that can be found is whole.
const (
	partSize   = 8 << 20
	partsField = "earlier_parts"
)

// Content writes the same bytes each time it is called.
type Content func(io.Writer) error

// Name returns the name under which the content is stored.
func (c Content) Name() (string, error) {
	hash := sha256.New()
	err := c(hash)
	return hex.EncodeToString(hash.Sum(nil)), err
}

// PutBlob stores content under its Name, unless it is there already.
func (b *Bus) PutBlob(ctx context.Context, name string, content Content) error {
	if found, err := b.hasObject(ctx, name); found || err != nil {
		return err
	}
	parts := &partWriter{put: func(index int, part []byte) error {
		return b.putObject(ctx, jetstream.ObjectMeta{Name: partName(name, index)}, part)
	}}
	if err := content(parts); err != nil {
		return err
	}
	return b.putObject(ctx, jetstream.ObjectMeta{Name: name, Metadata: map[string]string{partsField: strconv.Itoa(parts.count)}}, parts.rest.Bytes())
}

// PutBytes stores a blob and returns its name.
func (b *Bus) PutBytes(ctx context.Context, data []byte) (string, error) {
	content := Content(func(w io.Writer) error { _, err := w.Write(data); return err })
	name, err := content.Name()
	if err != nil {
		return "", err
	}
	return name, b.PutBlob(ctx, name, content)
}

func partName(blob string, index int) string { return blob + "." + strconv.Itoa(index) }

func (b *Bus) hasObject(ctx context.Context, name string) (bool, error) {
	_, err := b.blobs.GetInfo(ctx, name)
	if err != nil && !errors.Is(err, jetstream.ErrObjectNotFound) {
		return false, fmt.Errorf("look for object %s: %w", name, err)
	}
	return err == nil, nil
}

// putObject never overwrites: that would hang the object's readers.
func (b *Bus) putObject(ctx context.Context, meta jetstream.ObjectMeta, data []byte) error {
	if found, err := b.hasObject(ctx, meta.Name); found || err != nil {
		return err
	}
	if _, err := b.blobs.Put(ctx, meta, bytes.NewReader(data)); err != nil {
		return fmt.Errorf("store object %s: %w", meta.Name, err)
	}
	return nil
}

type partWriter struct {
	put   func(index int, part []byte) error
	count int
	rest  bytes.Buffer
}

func (w *partWriter) Write(p []byte) (int, error) {
	for left := p; len(left) > 0; {
		if w.rest.Len() == partSize {
			if err := w.put(w.count, w.rest.Bytes()); err != nil {
				return 0, err
			}
			w.count++
			w.rest.Reset()
		}
		n := min(len(left), partSize-w.rest.Len())
		w.rest.Write(left[:n])
		left = left[n:]
	}
	return len(p), nil
}

// OpenBlob returns a reader of a blob. Each part's digest is checked before any
// of its bytes are handed on.
func (b *Bus) OpenBlob(ctx context.Context, name string) (io.Reader, error) {
	info, err := b.blobs.GetInfo(ctx, name)
	if err != nil {
		return nil, fmt.Errorf("fetch object %s: %w", name, err)
	}
	earlier, err := strconv.Atoi(info.Metadata[partsField])
	if err != nil {
		return nil, fmt.Errorf("object %s does not count its parts: %w", name, err)
	}
	return &partReader{left: earlier + 1, get: func(left int) ([]byte, error) {
		if left == 1 {
			return b.blobs.GetBytes(ctx, name)
		}
		return b.blobs.GetBytes(ctx, partName(name, earlier+1-left))
	}}, nil
}

// GetBytes returns a whole blob.
func (b *Bus) GetBytes(ctx context.Context, name string) ([]byte, error) {
	r, err := b.OpenBlob(ctx, name)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}

type partReader struct {
	get  func(left int) ([]byte, error)
	left int
	part []byte
}

func (r *partReader) Read(p []byte) (n int, err error) {
	for ; len(r.part) == 0; r.left-- {
		if r.left <= 0 {
			return 0, io.EOF
		}
		if r.part, err = r.get(r.left); err != nil {
			return 0, fmt.Errorf("fetch an object: %w", err)
		}
	}
	n = copy(p, r.part)
	r.part = r.part[n:]
	return n, nil
}

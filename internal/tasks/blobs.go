package tasks

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"io"
	"regexp"
	"strconv"

	"github.com/nats-io/nats.go"
)

// A blob is a row of chunks and then a head, so one that can be found is whole. NATS's
// object store would not do: it overruns the server on a large object, leaves orphans
// when two write one name, and needs the right to make consumers for reading.
const (
	chunkSize = 512 << 10
	headToken = ".head"
)

// A Shelf holds blobs that have the same writers, and are removed together.
type Shelf string

// Uploads holds what submitters send: data, files and definitions.
const Uploads Shelf = "upload"

const (
	reportShelves = "report."
	vectorShelves = "vectors."
	noteShelves   = "task."
)

// Reports holds a sweep's reports.
func Reports(sweep string) Shelf { return Shelf(reportShelves + sweep) }

func (s Shelf) place(name string) string { return blobPrefix + string(s) + "." + name }

// ErrMissing means that something stored is gone, or no longer what was written.
var ErrMissing = errors.New("it is missing from the store or damaged there, as after a truncated file; delete the sweep and submit it again")

// isToken guards the names that become parts of subjects.
var isToken = regexp.MustCompile(`^[0-9a-z]{1,64}$`).MatchString

// Content writes the same bytes each time it is called.
type Content func(io.Writer) error

// Bytes returns data as Content.
func Bytes(data []byte) Content {
	return func(w io.Writer) error { _, err := w.Write(data); return err }
}

// Name returns the name under which the content is stored.
func (c Content) Name() (string, error) {
	hash := sha256.New()
	err := c(hash)
	return hex.EncodeToString(hash.Sum(nil)), err
}

type blobHead struct {
	Chunks int    `json:"chunks"`
	Hash   string `json:"hash"`
}

// PutBlob stores content under its Name, unless it is there already.
func (b *Bus) PutBlob(ctx context.Context, shelf Shelf, name string, content Content) error {
	head, err := b.read(ctx, blobStream, lookup{Last: shelf.place(name) + headToken})
	if head == nil && err == nil {
		err = b.writeBlob(ctx, shelf.place(name), name, content)
	}
	if err != nil {
		return fmt.Errorf("store blob %.12s: %w", name, err)
	}
	return nil
}

// PutBytes stores a blob and returns its name.
func (b *Bus) PutBytes(ctx context.Context, shelf Shelf, data []byte) (string, error) {
	name, err := Bytes(data).Name()
	if err != nil {
		return "", err
	}
	return name, b.PutBlob(ctx, shelf, name, Bytes(data))
}

func (b *Bus) writeBlob(ctx context.Context, place, hash string, content Content) error {
	out, head := pipeline{bus: b}, blobHead{Hash: hash}
	chunks := &chunkWriter{put: func(chunk []byte) error {
		head.Chunks++
		return out.add(ctx, &nats.Msg{Subject: place + "." + strconv.Itoa(head.Chunks), Data: chunk})
	}}
	if err := content(chunks); err != nil {
		return err
	}
	if err := errors.Join(chunks.put(chunks.rest), out.flush(ctx)); err != nil {
		return err
	}
	body, err := json.Marshal(head)
	if err != nil {
		return err
	}
	return b.write(ctx, &nats.Msg{Subject: place + headToken, Data: body})
}

type chunkWriter struct {
	put  func(chunk []byte) error
	rest []byte
}

func (w *chunkWriter) Write(p []byte) (int, error) {
	for left := p; len(left) > 0; {
		if len(w.rest) == chunkSize {
			if err := w.put(w.rest); err != nil {
				return 0, err
			}
			w.rest = make([]byte, 0, chunkSize)
		}
		n := min(len(left), chunkSize-len(w.rest))
		w.rest, left = append(w.rest, left[:n]...), left[n:]
	}
	return len(p), nil
}

// OpenBlob returns a reader of a blob. The hash is checked before the last chunk is
// handed on, so trust nothing until every byte is read.
func (b *Bus) OpenBlob(ctx context.Context, shelf Shelf, name string) (io.Reader, error) {
	if !isToken(name) {
		return nil, fmt.Errorf("%.80q is not the name of a blob", name)
	}
	get := func(token string) ([]byte, error) {
		msg, err := b.readFixed(ctx, b.blobs, shelf.place(name)+token)
		if err != nil {
			return nil, fmt.Errorf("fetch blob %.12s: %w", name, err)
		}
		return msg.Data, nil
	}
	body, err := get(headToken)
	if err != nil {
		return nil, err
	}
	r := &chunkReader{get: get, hash: sha256.New()}
	return r, json.Unmarshal(body, &r.head)
}

// GetBytes returns a whole blob.
func (b *Bus) GetBytes(ctx context.Context, shelf Shelf, name string) ([]byte, error) {
	r, err := b.OpenBlob(ctx, shelf, name)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}

type chunkReader struct {
	get     func(token string) ([]byte, error)
	head    blobHead
	hash    hash.Hash
	fetched int
	chunk   []byte
	err     error
}

func (r *chunkReader) Read(p []byte) (int, error) {
	for len(r.chunk) == 0 && r.err == nil {
		r.chunk, r.err = r.next()
	}
	if r.err != nil {
		return 0, r.err
	}
	n := copy(p, r.chunk)
	r.chunk = r.chunk[n:]
	return n, nil
}

func (r *chunkReader) next() ([]byte, error) {
	if r.fetched >= r.head.Chunks {
		return nil, io.EOF
	}
	r.fetched++
	chunk, err := r.get("." + strconv.Itoa(r.fetched))
	r.hash.Write(chunk)
	if err == nil && r.fetched == r.head.Chunks && hex.EncodeToString(r.hash.Sum(nil)) != r.head.Hash {
		err = fmt.Errorf("fetch blob %.12s: %w", r.head.Hash, ErrMissing)
	}
	return chunk, err
}

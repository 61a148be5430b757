package tasks

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/nats-io/nats.go"
)

const (
	outcomeHeader = "Richardson-Outcome"
	blobHeader    = "Richardson-Blob" // names the vectors, where they are too large for a message
	failedSuffix  = ".failed"
)

func resultSubject(scope, key Key) string { return resultPrefix + string(scope) + "." + string(key) }

func vectorShelf(scope Key) Shelf { return Shelf(vectorShelves + scope) }

// Writer stores one task's results. Each key is written once: a second result
// for it is dropped, which is what makes redelivery harmless.
type Writer struct {
	out   pipeline
	scope Key
}

// Writer returns a Writer for results in the given scope.
func (b *Bus) Writer(scope Key) *Writer { return &Writer{out: pipeline{bus: b}, scope: scope} }

// Put sends a result without waiting for the server. See Flush.
func (w *Writer) Put(ctx context.Context, key Key, outcome Outcome, vectors Vectors) error {
	outcome.Format = Format
	header, err := json.Marshal(outcome)
	if err != nil {
		return fmt.Errorf("encode a result: %w", err)
	}
	msg := nats.NewMsg(resultSubject(w.scope, key))
	msg.Header.Set(outcomeHeader, string(header))
	if outcome.Status == Failed {
		msg.Subject += failedSuffix
	} else {
		expect(msg, 0)
	}
	if msg.Data, err = vectors.encode(); err != nil {
		return err
	}
	if len(msg.Data) > chunkSize {
		name, err := w.out.bus.PutBytes(ctx, vectorShelf(w.scope), msg.Data)
		if err != nil {
			return err
		}
		msg.Header.Set(blobHeader, name)
		msg.Data = nil
	}
	return storing(w.out.add(ctx, msg))
}

// Flush returns once every result so far is stored.
func (w *Writer) Flush(ctx context.Context) error { return storing(w.out.flush(ctx)) }

func storing(err error) error {
	if err != nil {
		return fmt.Errorf("store a result: %w", err)
	}
	return nil
}

// Vectors returns the large part of a stored result.
func (b *Bus) Vectors(ctx context.Context, scope, key Key) (Vectors, error) {
	msg, err := b.readFixed(ctx, b.results, resultSubject(scope, key))
	if err != nil {
		return Vectors{}, fmt.Errorf("fetch result %s: %w", key, err)
	}
	if name := msg.Header.Get(blobHeader); name != "" {
		if msg.Data, err = b.GetBytes(ctx, vectorShelf(scope), name); err != nil {
			return Vectors{}, err
		}
	}
	return decodeVectors(msg.Data)
}

// encode gives the length of X, then X and State, all little-endian.
func (v Vectors) encode() ([]byte, error) {
	if len(v.X)+len(v.State) == 0 {
		return nil, nil
	}
	return binary.Append(binary.LittleEndian.AppendUint64(nil, uint64(len(v.X))), binary.LittleEndian, slices.Concat(v.X, v.State))
}

func decodeVectors(body []byte) (Vectors, error) {
	if len(body) < 8 || len(body)%8 != 0 || binary.LittleEndian.Uint64(body) >= uint64(len(body)/8) {
		return Vectors{}, fmt.Errorf("a stored result of %d bytes holds no whole vector", len(body))
	}
	length, values := binary.LittleEndian.Uint64(body), make([]float64, len(body)/8-1)
	_, err := binary.Decode(body[8:], binary.LittleEndian, values)
	return Vectors{X: values[:length:length], State: values[length:]}, err
}

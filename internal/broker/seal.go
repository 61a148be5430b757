package broker

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/richardson/richardson/internal/tasks"
)

// ErrDamaged means that a store holds less than it did.
var ErrDamaged = errors.New("the store is damaged")

// seal says how much a store holds at least. NATS itself would open a truncated
// file, and carry on without what was cut off.
type seal struct {
	// Sizes are those of the files of messages, once the server has stopped in good order.
	Sizes map[string]int64 `json:"sizes,omitempty"`
	// Sequences are the streams' last, a moment ago, while a server runs that syncs each write.
	Sequences map[string]uint64 `json:"sequences,omitempty"`
}

// SealPath is the file to remove in order to use what is left of a damaged store.
func (s *Store) SealPath() string { return filepath.Join(s.Dir, "seal.json") }

func (s *Store) readSeal() (found seal, err error) {
	encoded, err := os.ReadFile(s.SealPath())
	if errors.Is(err, fs.ErrNotExist) {
		return found, nil
	}
	if err == nil {
		err = json.Unmarshal(encoded, &found)
	}
	if err != nil {
		return found, fmt.Errorf("%w: %s is truncated or unreadable (%w)", ErrDamaged, s.SealPath(), err)
	}
	return found, nil
}

func (s *Store) writeSeal(content seal, sync bool) error {
	file, err := os.Create(s.SealPath() + ".tmp")
	if err != nil {
		return err
	}
	if err = json.NewEncoder(file).Encode(content); err == nil && sync {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), s.SealPath())
}

// open checks the sizes, and takes them out of the seal, since a running server shrinks files too.
func (s *Store) open() (seal, error) {
	found, err := s.readSeal()
	if err != nil || found.Sizes == nil {
		return found, err
	}
	for name, size := range found.Sizes {
		path := filepath.Join(s.Dir, name)
		info, err := os.Stat(path)
		if err != nil {
			return found, fmt.Errorf("%w: %w", ErrDamaged, err)
		}
		if info.Size() < size {
			return found, fmt.Errorf("%w: %s has been truncated from %d bytes to %d", ErrDamaged, path, size, info.Size())
		}
	}
	return found, os.Remove(s.SealPath())
}

func (s *Store) close(sync bool) error {
	files, err := fs.Glob(os.DirFS(s.Dir), "jetstream/*/streams/*/msgs/*.blk")
	sizes := map[string]int64{}
	for _, name := range files {
		if info, err := os.Stat(filepath.Join(s.Dir, name)); err == nil && info.Size() > 0 {
			sizes[name] = info.Size()
		}
	}
	return errors.Join(err, s.writeSeal(seal{Sizes: sizes}, sync))
}

// sequences leaves out the queue and what is in memory, which are rebuilt.
func (s *Server) sequences() map[string]uint64 {
	last := map[string]uint64{}
	info, err := s.server.Jsz(&server.JSzOptions{Accounts: true, Streams: true, Config: true})
	if err != nil {
		return last
	}
	for _, account := range info.AccountDetails {
		for _, stream := range account.Streams {
			if stream.Config.Storage == server.FileStorage && stream.Config.Retention == server.LimitsPolicy {
				last[stream.Name] = stream.State.LastSeq
			}
		}
	}
	return last
}

func (s *Server) checkSequences(store *Store, want map[string]uint64) error {
	if len(want) == 0 {
		return nil
	}
	got := s.sequences()
	for name, sequence := range want {
		if got[name] < sequence {
			return fmt.Errorf("%w: a file of the stream %s in %s has been truncated or removed: it reached message %d, and now ends at %d",
				ErrDamaged, name, store.Dir, sequence, got[name])
		}
	}
	return nil
}

// keepSeal writes sequences that are an interval old, and so are surely on the disk.
func (s *Server) keepSeal(ctx context.Context, store *Store) {
	const interval = 200 * time.Millisecond
	var written map[string]uint64
	for last := s.sequences(); tasks.Pause(ctx, interval); last = s.sequences() {
		if !maps.Equal(last, written) && store.writeSeal(seal{Sequences: last}, true) == nil { // the server tells of a bad disk
			written = last
		}
	}
}

// Empty removes all that the store holds.
func (s *Store) Empty() error { return os.RemoveAll(s.Dir) }

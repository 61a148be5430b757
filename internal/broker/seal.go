package broker

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// The seal lists the size of each file of messages as a server left it on stopping.
// NATS itself would open a truncated file, and carry on without what was cut off.
const sealFile = "seal.json"

// SealPath is the file to remove in order to use a store that fails its Check.
func (s *Store) SealPath() string { return filepath.Join(s.Dir, sealFile) }

func (s *Store) seal() error {
	files, err := fs.Glob(os.DirFS(s.Dir), "jetstream/*/streams/*/msgs/*.blk")
	sizes := map[string]int64{}
	for _, name := range files {
		if info, err := os.Stat(filepath.Join(s.Dir, name)); err == nil && info.Size() > 0 {
			sizes[name] = info.Size()
		}
	}
	encoded, encodeErr := json.Marshal(sizes)
	if err = errors.Join(err, encodeErr); err == nil {
		err = os.WriteFile(s.SealPath(), encoded, 0o600)
	}
	return err
}

func (s *Store) unseal() error {
	if err := os.Remove(s.SealPath()); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// Check names a file that has shrunk or vanished since the store's server last stopped in good order.
func (s *Store) Check() error {
	encoded, err := os.ReadFile(s.SealPath())
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	var sizes map[string]int64
	if err == nil {
		err = json.Unmarshal(encoded, &sizes)
	}
	if err != nil {
		return fmt.Errorf("the store is damaged: %s is truncated or unreadable (%w)", s.SealPath(), err)
	}
	for name, size := range sizes {
		path := filepath.Join(s.Dir, name)
		info, err := os.Stat(path)
		if err != nil {
			return fmt.Errorf("the store is damaged: %w", err)
		}
		if info.Size() < size {
			return fmt.Errorf("the store is damaged: %s has been truncated from %d bytes to %d", path, size, info.Size())
		}
	}
	return nil
}

// Empty removes all that the store holds.
func (s *Store) Empty() error { return os.RemoveAll(s.Dir) }

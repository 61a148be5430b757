package worker

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"sync"

	"golang.org/x/sync/singleflight"

	"github.com/richardson/richardson/internal/dataset"
	"github.com/richardson/richardson/internal/numerics/problem"
	"github.com/richardson/richardson/internal/tasks"
)

// DefaultMemory is the usual budget of a DataCache.
const DefaultMemory = 256 << 20

// DataCache keeps recent data sets in memory for all the slots of a process.
// The latest is kept whatever its size.
type DataCache struct {
	// Budget is in bytes.
	Budget int64

	loads  singleflight.Group
	mu     sync.Mutex
	recent []cachedData // latest first
}

type cachedData struct {
	key  string
	data *problem.Data
}

func keyOf(source dataset.Source) (string, error) {
	encoded, err := json.Marshal(source)
	return string(encoded), err
}

// Add takes data that the process holds already, and so need not fetch a copy of.
func (c *DataCache) Add(source dataset.Source, data *problem.Data) {
	if key, err := keyOf(source); err == nil && data != nil {
		c.keep(key, data)
	}
}

func (c *DataCache) get(ctx context.Context, bus *tasks.Bus, source dataset.Source) (*problem.Data, error) {
	key, err := keyOf(source)
	if err != nil {
		return nil, err
	}
	for {
		found, err, _ := c.loads.Do(key, func() (any, error) {
			data := c.find(key)
			if data == nil {
				if data, err = load(ctx, bus, source); err != nil {
					return nil, errors.Join(err, ctx.Err())
				}
			}
			c.keep(key, data)
			return data, nil
		})
		// The load may have been another task's, and stopped with it.
		if data, _ := found.(*problem.Data); !errors.Is(err, context.Canceled) || ctx.Err() != nil {
			return data, err
		}
	}
}

func (c *DataCache) find(key string) *problem.Data {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, entry := range c.recent {
		if entry.key == key {
			return entry.data
		}
	}
	return nil
}

func (c *DataCache) keep(key string, data *problem.Data) {
	const maxEntries = 64
	c.mu.Lock()
	defer c.mu.Unlock()
	c.recent = slices.Insert(slices.DeleteFunc(c.recent, func(e cachedData) bool { return e.key == key }), 0, cachedData{key, data})
	var total int64
	for i, entry := range c.recent {
		if total += entry.data.Bytes(); i == maxEntries || i > 0 && total > c.Budget {
			c.recent = slices.Delete(c.recent, i, len(c.recent))
			return
		}
	}
}

func load(ctx context.Context, bus *tasks.Bus, source dataset.Source) (*problem.Data, error) {
	if source.Recipe != nil {
		prepared, err := source.Recipe.Make()
		if err != nil {
			return nil, permanent{err}
		}
		return prepared.Data, nil
	}
	blob, err := bus.OpenBlob(ctx, tasks.Uploads, source.Blob)
	if err != nil {
		return nil, err
	}
	return dataset.Decode(blob)
}

package tasks

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/nats-io/nats.go/jetstream"
)

// Feed delivers the outcomes of one scope as they are stored.
type Feed struct {
	prefix   string
	messages jetstream.MessagesContext
}

// Follow returns the outcomes already stored in a scope, failures apart, and a
// Feed of all later ones.
func (b *Bus) Follow(ctx context.Context, scope Key) (map[Key]Outcome, *Feed, error) {
	prefix := resultSubject(scope, "")
	var end uint64
	if last, err := b.results.GetLastMsgForSubject(ctx, prefix+">"); err == nil {
		end = last.Sequence
	} else if !errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, nil, fmt.Errorf("look for stored results: %w", err)
	}
	consumer, err := b.results.OrderedConsumer(ctx, jetstream.OrderedConsumerConfig{FilterSubjects: []string{prefix + ">"}, HeadersOnly: true})
	if err != nil {
		return nil, nil, fmt.Errorf("follow the results: %w", err)
	}
	feed := &Feed{prefix: prefix}
	if feed.messages, err = consumer.Messages(); err != nil {
		return nil, nil, fmt.Errorf("follow the results: %w", err)
	}
	known := map[Key]Outcome{}
	for seen := uint64(0); seen < end; {
		var key Key
		var outcome Outcome
		if key, outcome, seen, err = feed.next(ctx); err != nil {
			feed.Stop()
			return nil, nil, err
		}
		if outcome.Status != Failed {
			known[key] = outcome
		}
	}
	return known, feed, nil
}

// Next waits for an outcome.
func (f *Feed) Next(ctx context.Context) (Key, Outcome, error) {
	key, outcome, _, err := f.next(ctx)
	return key, outcome, err
}

func (f *Feed) next(ctx context.Context) (key Key, outcome Outcome, sequence uint64, err error) {
	msg, err := f.messages.Next(jetstream.NextContext(ctx))
	if err != nil {
		return "", outcome, 0, fmt.Errorf("follow the results: %w", err)
	}
	meta, err := msg.Metadata()
	if err != nil {
		return "", outcome, 0, fmt.Errorf("follow the results: %w", err)
	}
	key = Key(strings.TrimSuffix(strings.TrimPrefix(msg.Subject(), f.prefix), failedSuffix))
	if err := json.Unmarshal([]byte(msg.Headers().Get(outcomeHeader)), &outcome); err != nil {
		return "", outcome, 0, fmt.Errorf("decode result %s: %w", key, err)
	}
	return key, outcome, meta.Sequence.Stream, CheckFormat("a result", outcome.Format)
}

// Stop ends the feed.
func (f *Feed) Stop() { f.messages.Stop() }

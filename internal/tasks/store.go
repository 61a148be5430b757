package tasks

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// lookup is a request for one stored message: by sequence, the last of a
// subject, or the first of a subject from a sequence on.
type lookup struct {
	Sequence uint64 `json:"seq,omitempty"`
	Last     string `json:"last_by_subj,omitempty"`
	Next     string `json:"next_by_subj,omitempty"`
}

type message struct {
	Subject  string    `json:"subject"`
	Sequence uint64    `json:"seq"`
	Header   []byte    `json:"hdrs"`
	Data     []byte    `json:"data"`
	Time     time.Time `json:"time"`
}

// read returns a message, or nil if there is none. It asks the stream's leader,
// where nats.go would ask any replica, which may be behind.
func (b *Bus) read(ctx context.Context, stream string, which lookup) (*message, error) {
	request, err := json.Marshal(which)
	if err != nil {
		return nil, err
	}
	return ask(ctx, b, func(ctx context.Context) (*message, error) {
		reply, err := b.conn.RequestWithContext(ctx, apiPrefix+"STREAM.MSG.GET."+stream, request)
		if err != nil {
			return nil, err
		}
		var answer struct {
			Message *message            `json:"message"`
			Error   *jetstream.APIError `json:"error"`
		}
		if err := json.Unmarshal(reply.Data, &answer); err != nil || answer.Error == nil || answer.Error.ErrorCode == jetstream.JSErrCodeMessageNotFound {
			return answer.Message, err
		}
		if stream == liveStream && answer.Error.ErrorCode == jetstream.JSErrCodeStreamNotFound {
			return nil, nil // it was in the memory of a server that has restarted
		}
		return nil, answer.Error
	})
}

// readFixed is a faster read of a subject that never changes, so that any replica will do.
func (b *Bus) readFixed(ctx context.Context, stream jetstream.Stream, subject string) (*jetstream.RawStreamMsg, error) {
	msg, err := ask(ctx, b, func(ctx context.Context) (*jetstream.RawStreamMsg, error) {
		return stream.GetLastMsgForSubject(ctx, subject)
	})
	if !errors.Is(err, jetstream.ErrMsgNotFound) {
		return msg, err
	}
	late, err := b.read(ctx, stream.CachedInfo().Config.Name, lookup{Last: subject})
	if late == nil {
		return nil, errors.Join(err, ErrMissing)
	}
	msg = &jetstream.RawStreamMsg{Data: late.Data}
	if len(late.Header) > 0 {
		msg.Header, err = nats.DecodeHeadersMsg(late.Header)
	}
	return msg, err
}

// subjects lists those under a filter that hold a message.
func (b *Bus) subjects(ctx context.Context, name, filter string) (map[string]uint64, error) {
	stream, err := b.stream(ctx, name)
	if err != nil || stream.CachedInfo().State.Msgs == 0 {
		return nil, err
	}
	info, err := ask(ctx, b, func(ctx context.Context) (*jetstream.StreamInfo, error) {
		return stream.Info(ctx, jetstream.WithSubjectFilter(filter))
	})
	if err != nil {
		return nil, fmt.Errorf("list %s: %w", filter, err)
	}
	return info.State.Subjects, nil
}

func (b *Bus) lastSequence(ctx context.Context, name string) (uint64, error) {
	stream, err := b.stream(ctx, name)
	if err != nil {
		return 0, err
	}
	return stream.CachedInfo().State.LastSeq, nil
}

// Purge names messages to remove. Its bound makes it harmless to carry out late, or twice.
type Purge struct {
	Stream  string `json:"stream"`
	Subject string `json:"subject"`
	// Through is the last sequence to remove.
	Through uint64 `json:"through"`
}

// Purge removes messages.
func (b *Bus) Purge(ctx context.Context, p Purge) error {
	stream, err := b.stream(ctx, p.Stream)
	if err != nil || p.Through == 0 {
		return err
	}
	if _, err := ask(ctx, b, func(ctx context.Context) (bool, error) {
		return true, stream.Purge(ctx, jetstream.WithPurgeSubject(p.Subject), jetstream.WithPurgeSequence(p.Through+1))
	}); err != nil {
		return fmt.Errorf("remove %s: %w", p.Subject, err)
	}
	return nil
}

// bound names all that a subject holds now.
func (b *Bus) bound(ctx context.Context, stream, subject string) (Purge, error) {
	last, err := b.lastSequence(ctx, stream)
	return Purge{Stream: stream, Subject: subject, Through: last}, err
}

func (b *Bus) purgeNow(ctx context.Context, stream, subject string) error {
	p, err := b.bound(ctx, stream, subject)
	if err != nil {
		return err
	}
	return b.Purge(ctx, p)
}

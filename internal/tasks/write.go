package tasks

import (
	"context"
	"errors"
	"strconv"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// errConflict means that a subject's last message is not the one expected.
var errConflict = errors.New("written by another")

func expect(msg *nats.Msg, sequence uint64) {
	msg.Header.Set(jetstream.ExpectedLastSubjSeqHeader, strconv.FormatUint(sequence, 10))
}

func (b *Bus) write(ctx context.Context, msg *nats.Msg) error {
	_, err := ask(ctx, b, func(ctx context.Context) (*jetstream.PubAck, error) { return b.js.PublishMsg(ctx, msg) })
	if hasCode(err, jetstream.JSErrCodeStreamWrongLastSequence) {
		return errConflict
	}
	return err
}

// pipeline writes without waiting for each reply. A write that loses to an earlier one counts as done.
type pipeline struct {
	bus     *Bus
	pending []pendingWrite
	size    int
}

type pendingWrite struct {
	msg    *nats.Msg
	future jetstream.PubAckFuture // nil if it could not be sent
}

func (p *pipeline) add(ctx context.Context, msg *nats.Msg) error {
	const windowWrites, windowBytes = 512, 4 << 20
	future, _ := p.bus.js.PublishMsgAsync(msg) // flush repeats it, and reports the error
	p.pending, p.size = append(p.pending, pendingWrite{msg, future}), p.size+len(msg.Data)
	if len(p.pending) >= windowWrites || p.size >= windowBytes {
		return p.flush(ctx)
	}
	return nil
}

func (p *pipeline) flush(ctx context.Context) error {
	pending := p.pending
	p.pending, p.size = nil, 0
	for _, w := range pending {
		if w.future != nil {
			select {
			case <-ctx.Done():
				return ctx.Err()
			case <-w.future.Ok():
				continue
			case err := <-w.future.Err():
				if hasCode(err, jetstream.JSErrCodeStreamWrongLastSequence) {
					continue
				}
			}
		}
		if err := p.bus.write(ctx, &nats.Msg{Subject: w.msg.Subject, Header: w.msg.Header, Data: w.msg.Data}); err != nil && !errors.Is(err, errConflict) {
			return err
		}
	}
	return nil
}

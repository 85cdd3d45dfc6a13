package main

import (
	"context"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
)

// interruptible returns a context that Ctrl-C or SIGTERM cancels, so that the
// files at some paths can be finished. A second signal kills the program, as the first
// does if every output is a stream: that has nothing to finish, and its reader
// may be holding up a write.
func interruptible(paths ...string) (ctx context.Context, release func()) {
	if !slices.ContainsFunc(paths, func(path string) bool { return !outfile.IsStream(path) }) {
		return context.Background(), func() {}
	}
	ctx, release = signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, release)
	return ctx, release
}

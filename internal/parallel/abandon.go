package parallel

import "context"

// Abandoning returns the result of work, or returns early if ctx ends first. The work,
// which may be stuck in an input, is then left running.
func Abandoning[T any](ctx context.Context, work func() (T, error)) (none T, err error) {
	var result T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

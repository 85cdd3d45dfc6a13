package parallel

import (
	"io/fs"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAGuardReleasesOnceAndNeverDuringARead(t *testing.T) {
	released := 0
	guard := NewGuard(func() error {
		released++
		return nil
	})
	n, err := guard.Read(func() (int, error) {
		assert.NoError(t, guard.Close())
		assert.Zero(t, released)
		return 7, nil
	})
	assert.Equal(t, []any{7, nil, 1}, []any{n, err, released})

	_, err = guard.Read(nil)
	assert.ErrorIs(t, err, fs.ErrClosed)
	assert.NoError(t, guard.Close())
	assert.Equal(t, 1, released)
}

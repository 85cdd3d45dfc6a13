package parallel_test

import (
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cvbsgen/cvbsgen/internal/parallel"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

func TestEveryLineIsDoneOnceAndNoWorkerTwiceAtATime(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		team := parallel.NewTeam(rapid.IntRange(1, 5).Draw(t, "size"), func() *atomic.Bool { return new(atomic.Bool) })
		for range 10 {
			done := make([]int, rapid.IntRange(0, 400).Draw(t, "lines"))
			team.Start(len(done), func(busy *atomic.Bool, line int) {
				if !busy.Swap(true) {
					done[line]++
				}
				busy.Store(false)
			})
			team.Finish()
			require.Equal(t, slices.Repeat([]int{1}, len(done)), done)
			// Long enough, at times, for the goroutines to leave.
			time.Sleep(time.Duration(rapid.IntRange(0, 300).Draw(t, "pause")) * time.Microsecond)
		}
	})
}

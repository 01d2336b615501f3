package enclose

import (
	"context"
	"errors"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/integrate/internal/region"
)

// volumeWork is the work allowed for telling whether a cell has volume.
const volumeWork = maxWork / 16

// HasVolume reports whether the cell of an integral has positive volume; the
// weight is ignored. If neither answer could be proven, known is false. It
// fails only when ctx ends first; the error is then the context's cause.
//
// The proof of yes is a point at which every condition holds strictly, or a box
// that a change of variables maps into the cell. The proof of no is a cover of
// the box by parts on which some condition fails almost everywhere.
func HasVolume(ctx context.Context, in region.Integral) (has, known bool, err error) {
	in.Weight = in.Builder.Int(1)
	s := newSolver(ctx, in, Tolerance{}, volumeWork)
	err = s.start()
	// Breadth first, so that no hard corner can hide an easy witness.
	for known = true; err == nil && len(s.pieces) > 0; s.pieces = s.pieces[1:] {
		p := s.pieces[0]
		if s.Witness(p.terms()[1:]) {
			return true, true, nil
		}
		if p.stuck {
			known = false
			continue
		}
		var parts []*piece
		parts, err = s.refine(p)
		s.pieces = append(s.pieces, parts...)
	}
	if errors.Is(err, algebra.ErrLimit) && ctx.Err() == nil {
		return false, false, nil
	}
	return false, known && err == nil, err
}

package store

import (
	"math"

	"github.com/dustin/go-humanize"

	"sandwich/internal/text/fault"
)

// HostOwner owns the work of whoever runs the server. The others each have only a share of the storage.
const HostOwner = "host"

// defaultShares leaves each guest five of the largest uploads under the default cap, and the class nine tenths.
const defaultShares = 10

// shareOf returns the bytes that an owner may hold, or 0 for no limit of their own.
func (s *Store) shareOf(owner string) int64 {
	if owner == HostOwner {
		return 0
	}
	return s.maxBytesEach
}

// usage sums the bytes of the uploads and runs that a WHERE clause chooses.
func usage(tx *session, where string, args ...any) (int64, error) {
	return scanValue[int64](tx.row(`SELECT CAST((SELECT COALESCE(SUM(size), 0) FROM datasets `+where+`) +
		(SELECT COALESCE(SUM(size), 0) FROM runs `+where+`) AS BIGINT)`, args...))
}

const ofOwner = `WHERE owner = $1`

// checkRoom refuses to take the server past its cap, or an owner past their share, by adding so many bytes.
func (s *Store) checkRoom(tx *session, owner string, adding int64) error {
	if s.maxBytes > 0 {
		if used, err := usage(tx, ""); err != nil || used+adding > s.maxBytes {
			return refuse(err, "This does not fit in the server's %s of storage. "+
				"Delete some data sets or runs, or ask the host to raise --max-storage.", s.maxBytes)
		}
	}
	if share := s.shareOf(owner); share > 0 {
		if used, err := usage(tx, ofOwner, owner); err != nil || used+adding > share {
			return refuse(err, "This does not fit in your %s share of the server's storage. "+
				"Delete some of your data sets or runs, or ask the host to raise --max-storage-each.", share)
		}
	}
	return nil
}

func refuse(err error, message string, limit int64) error {
	if err != nil {
		return err
	}
	return fault.New(fault.StorageFull, message, humanize.Bytes(uint64(limit)))
}

// roomFor returns what is left of the share of a run's owner.
func roomFor(tx *session, run Run) (int64, error) {
	share, err := scanValue[int64](tx.row(`SELECT share FROM runs WHERE id = $1`, run.ID))
	if err != nil || share == 0 {
		return math.MaxInt64, err
	}
	used, err := usage(tx, ofOwner, run.Owner)
	return share - used, err
}

// Package released holds the tests that fail when something released is broken: exported Go
// names, flags, routes, JSON fields and seeded results. The listings in testdata only grow.
// At a release, add what is new to them with go test ./internal/dev/released -record.
package released

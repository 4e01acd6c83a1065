// Package jobs runs queued and periodic work. Any number of processes may run
// it at once: each job goes to one of them.
package jobs

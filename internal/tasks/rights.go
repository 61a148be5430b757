package tasks

// Role is what a connection is for. It names the NATS user, and the prefix of its replies.
type Role string

// The roles.
const (
	Coordinator Role = "coordinator"
	Submitter   Role = "submitter"
	Worker      Role = "worker"
)

// Roles lists them all.
var Roles = []Role{Coordinator, Submitter, Worker}

const apiPrefix = "$JS.API."

// Inbox is the prefix of the role's replies.
func (r Role) Inbox() string { return "_INBOX." + string(r) }

// Subscribes is the subjects that the role must be allowed to subscribe to.
func (r Role) Subscribes() string { return r.Inbox() + ".>" }

// Publishes lists the subjects that the role must be allowed to publish to.
func (r Role) Publishes() []string {
	readBlobs := []string{
		apiPrefix + "STREAM.INFO." + resultStream, apiPrefix + "STREAM.INFO." + blobStream,
		apiPrefix + "STREAM.MSG.GET." + blobStream, apiPrefix + "DIRECT.GET." + blobStream + ".>",
	}
	switch r {
	case Submitter:
		return append(readBlobs,
			Uploads.place(">"), sweepPrefix+"*", apiPrefix+"STREAM.MSG.GET."+stateStream, apiPrefix+"STREAM.MSG.GET."+liveStream)
	case Worker:
		return append(readBlobs,
			resultPrefix+">", blobPrefix+vectorShelves+">", blobPrefix+noteShelves+">", workerPrefix+"*",
			apiPrefix+"STREAM.MSG.GET."+resultStream, apiPrefix+"DIRECT.GET."+resultStream+".>",
			apiPrefix+"STREAM.MSG.GET."+taskStream, apiPrefix+"CONSUMER.MSG.NEXT."+taskStream+".*", "$JS.ACK.>")
	default:
		return []string{">"}
	}
}

"""What other modules may cimport from `loop`."""

include "loop/enumerate.pxd"
include "loop/query.pxd"
include "loop/report.pxd"
include "loop/scheduler.pxd"
include "loop/search.pxd"
include "loop/sharing.pxd"
include "loop/tasks.pxd"

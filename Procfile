web: env GATEHOUSE_HOST=${GATEHOUSE_HOST:-0.0.0.0} bin/gatehouse serve

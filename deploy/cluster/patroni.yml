# /etc/patroni/config.yml: owned by postgres, mode 0600.
scope: vigie
name: ${MACHINE_NAME}

# Not `etcd3`, unless Patroni is 3.0.3 or later. With it, Debian 12's 3.0.2 lets a frozen primary
# take its place back when it thaws, and every write made meanwhile is lost.
etcd:
  hosts: ${MACHINE_1}:${ETCD_PORT},${MACHINE_2}:${ETCD_PORT},${MACHINE_3}:${ETCD_PORT}

restapi:
  listen: ${MACHINE_ADDRESS}:${PATRONI_PORT}
  connect_address: ${MACHINE_ADDRESS}:${PATRONI_PORT}
  authentication:
    username: patroni
    password: "${PATRONI_PASSWORD}"

# Read only when the cluster is first made. Change it afterwards with `patronictl edit-config`.
bootstrap:
  dcs:
    # A silent primary is replaced after `ttl` seconds. Later versions allow no less than 20.
    ttl: 20
    loop_wait: 2
    retry_timeout: 8
    # A primary that has crashed is replaced at once, since its recovery may take minutes.
    primary_start_timeout: 0
    primary_stop_timeout: 5
    # A write is acknowledged once a standby has it, and only that standby may take over. With no
    # standby left, the primary goes on alone, since calls must still be taken.
    synchronous_mode: true
    # The primary stays in place while etcd is down, so long as the other two answer it.
    failsafe_mode: true
    postgresql:
      use_pg_rewind: true
      parameters:
        max_connections: 300
        wal_log_hints: "on"
        # A machine that is away for long is cloned again, before it fills the others' disks.
        max_slot_wal_keep_size: 10GB
        # Writes wait for a frozen standby until it is dropped.
        wal_sender_timeout: 8s
        wal_receiver_timeout: 8s
        # A dead machine's connections hold locks until they are found dead.
        tcp_keepalives_idle: 5
        tcp_keepalives_interval: 2
        tcp_keepalives_count: 3
        tcp_user_timeout: 15000
  initdb:
    - encoding: UTF8
    - locale: C.UTF-8
    - data-checksums

postgresql:
  listen: ${MACHINE_ADDRESS}:${POSTGRES_PORT}
  connect_address: ${MACHINE_ADDRESS}:${POSTGRES_PORT}
  bin_dir: ${POSTGRES_PROGRAMS}
  data_dir: ${POSTGRES_DATA}
  pgpass: ${POSTGRES_DATA}.pgpass
  # Otherwise a machine that joins a busy primary waits minutes for a checkpoint.
  basebackup:
    checkpoint: fast
  parameters:
    unix_socket_directories: ${POSTGRES_SOCKETS}
  authentication:
    superuser:
      username: postgres
      password: "${POSTGRES_PASSWORD}"
    replication:
      username: replicator
      password: "${REPLICATION_PASSWORD}"
  pg_hba:
    - local all postgres peer
    - host all all samenet scram-sha-256
    - host replication replicator samenet scram-sha-256

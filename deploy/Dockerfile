# deploy/images builds the static programs and then these images. Neither step pulls an image.

FROM scratch AS nats
COPY bin/nats-server /bin/
COPY --chown=65532:65532 empty /state
USER 65532:65532
ENTRYPOINT ["/bin/nats-server"]

FROM scratch AS richardson
COPY bin/coordinator bin/worker /bin/
COPY --chown=65532:65532 empty /state
ENV PATH=/bin RICHARDSON_STATE=/state
USER 65532:65532
CMD ["coordinator", "--help"]

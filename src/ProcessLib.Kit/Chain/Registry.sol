// SPDX-License-Identifier: Apache-2.0
pragma solidity ^0.8.20;

// The name registry of `pkit chain`, with Hypermap's functions and events. It is for development, and has had no audit.
// To make the .hex files again, run this in this folder:
//   npx solc@0.8.37 --bin --optimize Registry.sol
//   for n in Hypermap Account OpenMinter Multicall; do mv Registry_sol_$n.bin $n.hex; done; rm *.bin
// pkit puts the code straight at fixed addresses, so a constructor could store nothing.

Hypermap constant HYPERMAP = Hypermap(0x000000000044C6B8Cb4d8f0F889a3E47664EAeda);

/// Gives the result of a call, or passes on the reason of its revert.
function checked(bool succeeded, bytes memory result) pure returns (bytes memory) {
    if (!succeeded) assembly { revert(add(result, 32), mload(result)) }
    return result;
}

/// Each name is a token of ERC-721, whose id is its hash.
abstract contract Tokens {
    mapping(uint256 => address) internal owners;
    mapping(address => uint256) public balanceOf;
    mapping(uint256 => address) public getApproved;
    mapping(address => mapping(address => bool)) public isApprovedForAll;

    event Transfer(address indexed from, address indexed to, uint256 indexed id);
    event Approval(address indexed owner, address indexed spender, uint256 indexed id);
    event ApprovalForAll(address indexed owner, address indexed operator, bool approved);

    function ownerOf(uint256 id) public view returns (address owner) {
        require((owner = owners[id]) != address(0), "no such name");
    }

    function approve(address spender, uint256 id) external {
        require(mayManage(id), "not the owner");
        emit Approval(owners[id], getApproved[id] = spender, id);
    }

    function setApprovalForAll(address operator, bool approved) external {
        emit ApprovalForAll(msg.sender, operator, isApprovedForAll[msg.sender][operator] = approved);
    }

    function transferFrom(address from, address to, uint256 id) public {
        require(from == ownerOf(id) && (mayManage(id) || msg.sender == getApproved[id]), "not the owner");
        delete getApproved[id];
        balanceOf[from]--;
        give(from, to, id);
    }

    function safeTransferFrom(address from, address to, uint256 id) external {
        safeTransferFrom(from, to, id, "");
    }

    function safeTransferFrom(address from, address to, uint256 id, bytes memory data) public {
        transferFrom(from, to, id);
        bytes4 received = Account.onERC721Received.selector;
        require(to.code.length == 0 || Account(payable(to)).onERC721Received(msg.sender, from, id, data) == received, "not received");
    }

    function supportsInterface(bytes4 id) external pure returns (bool) {
        return id == 0x01ffc9a7 || id == 0x80ac58cd;
    }

    function give(address from, address to, uint256 id) internal {
        require(to != address(0), "no owner");
        balanceOf[to]++;
        emit Transfer(from, owners[id] = to, id);
    }

    function mayManage(uint256 id) private view returns (bool) {
        return msg.sender == ownerOf(id) || isApprovedForAll[owners[id]][msg.sender];
    }
}

/// Only a name's own account writes under that name.
contract Hypermap is Tokens {
    uint256 private constant LONGEST_LABEL = 63;

    mapping(bytes32 => address) public tbaOf;
    mapping(address => bytes32) public nameOf;
    mapping(bytes32 => bytes) private values;
    mapping(bytes32 => bool) private isFact;
    mapping(bytes32 => address) private genes;

    event Mint(bytes32 indexed parent, bytes32 indexed child, bytes indexed labelHash, bytes label);
    event Note(bytes32 indexed parent, bytes32 indexed child, bytes indexed labelHash, bytes label, bytes data);
    event Fact(bytes32 indexed parent, bytes32 indexed child, bytes indexed labelHash, bytes label, bytes data);
    event Gene(bytes32 indexed entry, address indexed gene);

    /// Makes the root and `os`, whose accounts are in place already.
    function setUp(address owner, address rootAccount, address osAccount) external {
        require(tbaOf[0] == address(0), "set up already");
        tbaOf[0] = rootAccount;
        give(address(0), owner, 0);
        add(0, "os", owner, osAccount);
    }

    function get(bytes32 hash) external view returns (address tba, address owner, bytes memory data) {
        return (tbaOf[hash], owners[uint256(hash)], values[hash]);
    }

    function mint(address owner, bytes calldata label, bytes calldata initialization, address implementation)
        external
        returns (address tba)
    {
        bytes32 parent = caller();
        require(isName(label) && label.length <= LONGEST_LABEL, "not the label of a name");
        address inherited = genes[parent];
        tba = address(new Proxy(inherited == address(0) ? implementation : inherited));
        genes[add(parent, label, owner, tba)] = inherited;
        if (initialization.length > 0) {
            (bool succeeded, bytes memory result) = tba.call(initialization);
            checked(succeeded, result);
        }
    }

    function note(bytes calldata label, bytes calldata data) external returns (bytes32 hash) {
        hash = write("~", label, data);
        emit Note(caller(), hash, label, label, data);
    }

    function fact(bytes calldata label, bytes calldata data) external returns (bytes32 hash) {
        require(!isFact[hash = write("!", label, data)], "a fact cannot change");
        isFact[hash] = true;
        emit Fact(caller(), hash, label, label, data);
    }

    /// Every name that is minted under the caller's from now on gets this implementation.
    function gene(address implementation) external {
        require(genes[caller()] == address(0), "it has a gene");
        emit Gene(caller(), genes[caller()] = implementation);
    }

    function add(bytes32 parent, bytes memory label, address owner, address tba) private returns (bytes32 hash) {
        require(tbaOf[hash = under(parent, label)] == address(0), "the name is taken");
        (tbaOf[hash], nameOf[tba]) = (tba, hash);
        give(address(0), owner, uint256(hash));
        emit Mint(parent, hash, label, label);
    }

    function write(bytes1 mark, bytes calldata label, bytes calldata data) private returns (bytes32 hash) {
        require(label.length > 0 && label[0] == mark && isName(label[1:]), "not a valid label");
        values[hash = under(caller(), label)] = data;
    }

    function caller() private view returns (bytes32 hash) {
        require(tbaOf[hash = nameOf[msg.sender]] == msg.sender, "not the account of a name");
    }

    function under(bytes32 parent, bytes memory label) private pure returns (bytes32) {
        return keccak256(abi.encodePacked(parent, keccak256(label)));
    }

    function isName(bytes calldata label) private pure returns (bool) {
        for (uint256 i; i < label.length; i++) {
            bytes1 c = label[i];
            if (!(c >= "a" && c <= "z") && !(c >= "0" && c <= "9") && c != "-") return false;
        }
        return label.length > 0;
    }
}

/// A name's account, which runs the code that was chosen when it was minted.
contract Proxy {
    address private immutable implementation;

    constructor(address chosen) {
        require((implementation = chosen).code.length > 0, "no such implementation");
    }

    fallback(bytes calldata data) external payable returns (bytes memory) {
        (bool succeeded, bytes memory result) = implementation.delegatecall(data);
        return checked(succeeded, result);
    }
}

/// The usual code of an account: it does what the name's owner says.
contract Account {
    receive() external payable {}

    /// Operation 0 is a call, and 1 a delegate call.
    function execute(address to, uint256 value, bytes calldata data, uint8 operation) external payable returns (bytes memory) {
        require(msg.sender == owner() || msg.sender == address(HYPERMAP), "not the owner");
        require(operation <= 1, "no such operation");
        (bool succeeded, bytes memory result) = operation == 0 ? to.call{value: value}(data) : to.delegatecall(data);
        return checked(succeeded, result);
    }

    function token() public view returns (uint256 chainId, address tokenContract, uint256 tokenId) {
        return (block.chainid, address(HYPERMAP), uint256(HYPERMAP.nameOf(address(this))));
    }

    function owner() public view returns (address) {
        (,, uint256 id) = token();
        return HYPERMAP.ownerOf(id);
    }

    function isValidSigner(address signer, bytes calldata) external view returns (bytes4) {
        return signer == owner() ? this.isValidSigner.selector : bytes4(0);
    }

    function onERC721Received(address, address, uint256, bytes memory) external pure returns (bytes4) {
        return this.onERC721Received.selector;
    }
}

/// An account under whose name anyone may mint.
contract OpenMinter is Account {
    function mint(address to, bytes calldata label, bytes calldata initialization, address implementation) external returns (address) {
        return HYPERMAP.mint(to, label, initialization, implementation);
    }
}

/// The one function of Multicall3 that batches of notes need.
contract Multicall {
    struct Call {
        address target;
        bytes data;
    }

    function aggregate(Call[] calldata calls) external payable returns (uint256 blockNumber, bytes[] memory results) {
        results = new bytes[](calls.length);
        for (uint256 i; i < calls.length; i++) {
            (bool succeeded, bytes memory result) = calls[i].target.call(calls[i].data);
            results[i] = checked(succeeded, result);
        }
        return (block.number, results);
    }
}
